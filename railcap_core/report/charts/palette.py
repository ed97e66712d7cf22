"""The colours of every chart. Neighbours differ in lightness, so that they read in greyscale."""

INK = "#17222e"  # text, and what really happened
NAVY = "#1d4570"  # the main series
BLUE = "#6f9bc6"  # a second series
LIGHT = "#a9c3de"  # plain bars, over which a dark line must show
PALE = "#d3e0ee"  # bands, fans, and bars that are only context
RED = "#b93a26"  # the one thing to look at: a limit, a bottleneck, a shortfall
AMBER = "#eab04a"  # a third series, or a caution
GREEN = "#2b7453"  # what fits
GREY = "#66717e"  # secondary text and lines
RULE = "#dde2e8"  # grid lines
WHITE = "#ffffff"

# Solid, dashed, dotted, dash-dotted: colour alone must never tell two series apart.
DASHES = ("", "5.5 2.4", "1.2 2", "7 2.4 1.4 2.4")
# Areas side by side, from light to dark.
FILLS = ("#f3f5f8", "#f2cd87", BLUE, NAVY)
