"""Archives, the indexes that are searched for side files, and whole-or-absent writing."""
