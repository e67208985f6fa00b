"""What a part can ask for. Each kind is one `Form`, in motion, joints, loads, cycles, centres or chains."""
