"""What a part can ask for. Each kind is one `Form`, in points, links, joints, loads, cycles or centres."""
