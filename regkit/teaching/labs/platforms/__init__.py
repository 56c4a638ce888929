"""What the learning platforms write and take back: file names, and exports of the marks."""
