"""The design guides: their catalogue, design cases, loads and study files."""
