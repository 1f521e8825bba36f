"""Shipped engines, oils, liner surfaces and reference cycles."""
