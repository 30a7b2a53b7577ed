import tqdm

# Its watching thread would take the allocation failures that some tests mean for the core.
tqdm.tqdm.monitor_interval = 0
