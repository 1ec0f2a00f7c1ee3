// Drives go-tfe through a module's life, and prints what each call gave as a line of JSON.
// go-tfe 0.11 has no upload call, so after creating the versions it waits for a line on its input.
package main

import (
	"bufio"
	"context"
	"encoding/json"
	"os"

	tfe "github.com/hashicorp/go-tfe"
)

func report(result interface{}, err error) {
	if err != nil {
		result = map[string]string{"error": err.Error()}
	}
	json.NewEncoder(os.Stdout).Encode(result)
}

func main() {
	client, err := tfe.NewClient(&tfe.Config{Address: os.Getenv("ADDRESS"), Token: os.Getenv("TOKEN")})
	if err != nil {
		panic(err)
	}
	ctx, modules := context.Background(), client.RegistryModules
	create := func(provider string) (*tfe.RegistryModule, error) {
		options := tfe.RegistryModuleCreateOptions{Name: tfe.String("vpc"), Provider: &provider}
		return modules.Create(ctx, "acme", options)
	}

	report(client.RemoteAPIVersion(), nil)
	report(client.Users.ReadCurrent(ctx))
	report(create("aws"))
	report(create("aws"))
	for _, version := range []string{"1.0.0", "1.1.0"} {
		options := tfe.RegistryModuleCreateVersionOptions{Version: tfe.String(version)}
		report(modules.CreateVersion(ctx, "acme", "vpc", "aws", options))
	}
	bufio.NewReader(os.Stdin).ReadString('\n')

	report("deleted", modules.DeleteVersion(ctx, "acme", "vpc", "aws", "1.1.0"))
	report(modules.Read(ctx, "acme", "vpc", "aws"))
	report(create("google"))
	report("deleted", modules.DeleteProvider(ctx, "acme", "vpc", "aws"))
	report("deleted", modules.Delete(ctx, "acme", "vpc"))
	report(modules.Read(ctx, "acme", "vpc", "google"))
}
