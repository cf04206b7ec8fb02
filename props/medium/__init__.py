"""What every kind of fluid shares: its points, its range, its names, and what those that boil have in common."""
