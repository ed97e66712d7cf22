"""What every layer uses: errors, messages, names, months and the workspace's folders."""
