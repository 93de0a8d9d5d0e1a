"""What reads are measured against: stock DRF, and a bare view. Both run on our own server."""
