"""Reading users' files and the public data, and writing outputs safely."""
