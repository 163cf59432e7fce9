"""The compiled flow, which is repaired as nodes fail and come back."""
