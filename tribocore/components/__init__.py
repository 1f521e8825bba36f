"""The units that become FMUs: declaration, record, initialise and step."""
