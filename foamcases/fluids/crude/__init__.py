"""Crude oil with its dissolved gas."""
