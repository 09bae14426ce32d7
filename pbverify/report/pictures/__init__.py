"""Pictures of instances, and plots, as SVG, TikZ or DOT."""
