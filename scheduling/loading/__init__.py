"""Does it fit, and where? Rectangles on a floor, and tyres in a container."""
