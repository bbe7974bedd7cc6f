"""The papers that are audited, one folder each."""
