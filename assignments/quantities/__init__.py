"""What a part can ask for, and the band, slips, carries and working of each kind of quantity."""
