import os

os.environ["OWN_SITECUSTOMIZE"] = "ran"
