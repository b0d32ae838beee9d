package config_test

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/guildhall-hq/guildhall/adapters/config"
)

type declared struct {
	Name  string        `yaml:"name"`
	Count int           `yaml:"count"`
	Wait  time.Duration `yaml:"wait"`
	Steps [][]string    `yaml:"steps"`
}

// profiles returns the section's items, each with its file's folder before its name.
func (f files) profiles(t *testing.T) ([]declared, error) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, content := range f {
		if err := errors.Join(os.Mkdir(filepath.Dir(name), 0o700), os.WriteFile(name, []byte(content), 0o600)); err != nil {
			t.Fatal(err)
		}
	}
	_, sections, err := config.Load(config.Sources{SystemFile: systemFile})
	if err != nil {
		return nil, err
	}
	return config.Section(sections, config.Profiles, func(item declared, dir string) (declared, error) {
		if item.Name == "" {
			return item, errors.New("name must be given")
		}
		item.Name = filepath.Base(dir) + "/" + item.Name
		return item, nil
	})
}

func TestASectionIsDecoded(t *testing.T) {
	for name, tt := range map[string]struct {
		files files
		want  []declared
	}{
		"absent":               {files{}, nil},
		"empty":                {files{userFile: "profiles:\n"}, nil},
		"the system's wins":    {files{userFile: "profiles: [{name: a}]", systemFile: "profiles: [{name: b}]"}, []declared{{Name: "etc/b"}}},
		"with YAML's defaults": {files{userFile: "profiles:\n- &a {name: a, count: 2, wait: 1m, steps: [[x, 1]]}\n- {<<: *a, name: b, steps: ~}"}, []declared{{"data/a", 2, time.Minute, [][]string{{"x", "1"}}}, {"data/b", 2, time.Minute, nil}}},
	} {
		t.Run(name, func(t *testing.T) {
			got, err := tt.files.profiles(t)
			if diff := cmp.Diff(tt.want, got); err != nil || diff != "" {
				t.Errorf("error = %v; mismatch (-want +got):\n%s", err, diff)
			}
		})
	}
}

func TestASectionsErrorNamesTheFileTheLineAndTheKey(t *testing.T) {
	for third, culprit := range map[string]string{
		"- {nome: b}":              "nome",
		"- {count: 1}":             "name",
		"- {name: b, wait: 30}":    "wait",
		"- {name: b, count: 2.5}":  "count",
		"- {name: b, steps: [go]}": "steps",
		"- {name: b, name: c}":     "once",
		"- b":                      "mapping",
		"profiles: []":             "twice",
	} {
		_, err := files{userFile: "profiles:\n- {name: a}\n" + third}.profiles(t)
		if err == nil || !strings.Contains(filepath.ToSlash(err.Error()), userFile+":3") || !strings.Contains(err.Error(), culprit) {
			t.Errorf("%s: error = %v, want one that names line 3 and %s", third, err, culprit)
		}
	}
}
