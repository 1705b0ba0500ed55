"""Pictures: SVG of members, and plots of distributions."""
