"""Making the runs that a folder lacks, in this process, on others or on a cluster."""
