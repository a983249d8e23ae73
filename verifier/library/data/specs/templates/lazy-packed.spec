behaviour repeat, cycle : infinite
behaviour iterate, unfoldr : loops
behaviour take : takes 2
