"""Cells and files in, labelled tables out. Nothing here knows demography beyond what a label means."""
