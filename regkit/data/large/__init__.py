"""The quick way through a large text file. It gives what the careful way gives, or steps aside.

The careful way reads the two ends, and so settles the separator, the header and any footnotes.
The middle is cut into blocks. Each is checked to hold plain rows of data, and pandas parses it.
"""
