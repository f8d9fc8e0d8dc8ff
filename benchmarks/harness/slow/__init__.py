"""Problems, peers and scores for runs of few evaluations."""
