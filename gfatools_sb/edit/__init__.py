"""Edits: functions from Graph to Graph, each made of `keep` and `merge`."""
