"""Regional population projection by five published Japanese methods."""
