"""The RTL of one configuration: its sources, simulation, export and synthesis."""
