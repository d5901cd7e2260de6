"""Wavelengths for given converter sites. A colour is a wavelength less one; -1 is none yet."""
