"""Tables and charts to Excel, images and the terminal. Nothing here knows about the studies."""
