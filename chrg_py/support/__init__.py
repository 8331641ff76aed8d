"""What every layer above needs: files and their formats, text, and parallel work."""
