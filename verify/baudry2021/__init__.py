"""The statements and experiments of Baudry, Gautron, Kaufmann and Maillard (ICML 2021)."""
