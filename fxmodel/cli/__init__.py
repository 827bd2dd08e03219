"""Arguments and printing only. Each command has a module of its name with a `run`."""
