"""The `variates` command: build, grade and publish the course."""
