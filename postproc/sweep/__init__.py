"""What a sweep's designs say together."""
