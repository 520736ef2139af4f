"""What all reports share: the page, units and drawing."""
