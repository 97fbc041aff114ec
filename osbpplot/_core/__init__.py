"""What every layer uses: checks, types, warnings, progress and optional imports."""
