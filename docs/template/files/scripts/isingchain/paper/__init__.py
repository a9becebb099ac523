"""This paper alone. Each folder is a topic, and `pipeline/topics.py` says what it may hold."""
