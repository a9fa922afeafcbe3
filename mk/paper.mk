.PHONY: paper paper-quick

# The paper's tables and error rates, in out/paper. Either target goes on from what an earlier
# run left there. PAPERFLAGS takes -threads N, -effort X and -o FOLDER.
paper: build
	go run ./bench/paper $(PAPERFLAGS)

paper-quick: build
	go run ./bench/paper -quick $(PAPERFLAGS)
