"""Getting the course to its readers: working copies, the student's kit and the web site."""
