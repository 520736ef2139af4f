"""Lost head and added power, over flow and Re."""
