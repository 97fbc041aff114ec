// Very many points are drawn as tiny dots on a canvas beneath the shapes. As markers they would
// take Bokeh seconds to draw, and would hide the shape that they belong to.

const STIPPLE = { inlier: { size: 1.5, alpha: 0.5 }, outlier: { size: 2.5, alpha: 1 } };

function drawCrowd(scene, camera) {
  const canvas = byId("crowd");
  canvas.hidden = !scene.crowd.length;
  if (canvas.hidden) return;
  canvas.width = camera.width * devicePixelRatio; // which also clears it
  canvas.height = camera.height * devicePixelRatio;
  canvas.style.width = `${camera.width}px`;
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  let color;
  for (const { x, y, cluster, outlier } of scene.crowd) {
    // Parsing a colour takes longer than drawing a dot.
    if (cluster.category.color !== color) pen.fillStyle = color = cluster.category.color;
    const { size, alpha } = outlier ? STIPPLE.outlier : STIPPLE.inlier;
    const [left, top] = camera.toScreen(x, y);
    pen.globalAlpha = alpha * opacityOf(scene, cluster);
    pen.fillRect(left - size / 2, top - size / 2, size, size);
  }
}
