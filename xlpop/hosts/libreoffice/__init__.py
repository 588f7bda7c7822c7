"""The add-in for LibreOffice Calc: an extension that hands each call to one worker on xlpop's own interpreter."""
