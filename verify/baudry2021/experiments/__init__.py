"""The paper's tables, the instances behind them, and the crop simulator."""
