"""Bluetooth LE, RFCOMM and serial ports. These know no sensor."""
