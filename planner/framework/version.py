"""The release. It stands here so that nothing needs to import the top of the package."""

__version__ = "0.1.0"
