package wire_test

import (
	"context"
	"errors"
	"fmt"
	"go/ast"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/wire"
)

// publicMethods need no actor by design: each is given a secret to check instead,
// or is how a stranger comes by one.
var publicMethods = []string{
	"AccessRequests.Collect",
	"AccessRequests.Create",
	"Auth.AuthenticateKey",
	"Auth.AuthenticateSession",
	"Invites.Accept",
	"Logins.LogIn",
	"MCPOAuth.Complete",
	"Setup.Complete",
	"SignOns.Begin",
	"SignOns.Complete",
	"SignOns.Methods",
}

// Each service here is its zero value, whose ports and Runner are nil, so a
// method that touches one before it refuses panics.
func TestEveryServiceMethodRefusesTheZeroActorBeforeItTouchesAPort(t *testing.T) {
	var public []string
	for name, service := range serviceTypes() {
		for method := range service.Methods() {
			name := name + "." + method.Name
			if slices.Contains(publicMethods, name) {
				public = append(public, name)
			} else if err := callWithZeros(t.Context(), service, method); !errors.Is(err, core.ErrUnauthenticated) {
				t.Errorf("%s: %v; a use case must begin with core.Read or core.Write, or library callers skip its checks", name, err)
			}
		}
	}
	if slices.Sort(public); !slices.Equal(public, publicMethods) {
		t.Errorf("public methods found: %v, listed: %v", public, publicMethods)
	}
}

func TestServicesHoldsEveryService(t *testing.T) {
	held := map[string]bool{}
	for _, service := range serviceTypes() {
		name, _, _ := strings.Cut(service.Elem().Name(), "[")
		held[service.Elem().PkgPath()+"."+name] = true
	}
	for _, file := range moduleSource(t) {
		for _, spec := range nodesOf[*ast.TypeSpec](file.syntax) {
			name := module + "/" + file.dir + "." + spec.Name.Name
			if within(file.dir, "core") && !file.isTest() && strings.HasSuffix(name, "Service") && !held[name] {
				t.Errorf("%s is not in wire.Services, so library users lack it and its methods go unchecked", name)
			}
		}
	}
}

func serviceTypes() map[string]reflect.Type {
	services := map[string]reflect.Type{}
	for field := range reflect.TypeFor[wire.Services]().Fields() {
		if field.IsExported() && strings.Contains(field.Type.String(), "Service[") {
			services[field.Name] = field.Type
		}
	}
	return services
}

func callWithZeros(ctx context.Context, service reflect.Type, method reflect.Method) (err error) {
	defer func() {
		if value := recover(); value != nil {
			err = fmt.Errorf("touched a port: %v", value)
		}
	}()
	if method.Type.NumIn() < 3 || method.Type.In(2) != reflect.TypeFor[core.ActorContext]() {
		return errors.New("takes no actor")
	}
	args := []reflect.Value{reflect.New(service.Elem()), reflect.ValueOf(ctx)}
	for i := len(args); i < method.Type.NumIn(); i++ {
		args = append(args, reflect.Zero(method.Type.In(i)))
	}
	results := method.Func.Call(args)
	err, _ = results[len(results)-1].Interface().(error)
	return err
}
