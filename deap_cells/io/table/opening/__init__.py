"""Stage 1: turn a text file, a workbook or a frame into grids of text."""
