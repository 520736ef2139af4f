"""A pump's curve on any fluid: factors, fits, published corrections and the shipped data."""
