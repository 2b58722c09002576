"""A draft set's answers in Word: written for counsel to edit, and read back."""
