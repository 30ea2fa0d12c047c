"""Third-party packages in the browser: loading those of the site, and advice on the others."""
