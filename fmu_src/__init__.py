"""Sources that go inside an FMU."""
