"""The arithmetic of schedules: pure, and below the models."""
