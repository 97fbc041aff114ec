"""The interactive page. Python fits and packs the shapes; the code in `browser` shows them."""
