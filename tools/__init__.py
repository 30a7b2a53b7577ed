"""What builds, releases and shows off shapeio. None of it is installed with the package."""
