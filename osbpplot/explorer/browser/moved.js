// Bokeh runs this whenever the plot's ranges or its size change.
window.dispatchEvent(new Event("plotmoved"));
