"""The Excel and LibreOffice add-ins, generated from the declarations of the cell functions."""
