"""What `import shoptwin` offers: thin fronts that take and give only what users can reach."""
