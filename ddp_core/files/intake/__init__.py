"""Hospital lists as people save them: ``sources.read_source``, then ``reading.interpret``."""
