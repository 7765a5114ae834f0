"""The routes that plan a catalogue."""
