"""What is asked: cases and scenes, as frozen dataclasses in SI, with each of their keys declared once."""
