package codefile

import (
	"bytes"
	"encoding/json"
	"errors"

	"github.com/scldpc/scldpc/host/code"
)

type jsonFile struct {
	Version    int     `json:"version"`
	Name       string  `json:"name,omitempty"`
	Command    string  `json:"command,omitempty"`
	Z          int     `json:"z"`
	Replicas   int     `json:"replicas"`
	TailBiting bool    `json:"tail_biting,omitempty"`
	Partition  [][]int `json:"partition"`
	Lifting    [][]int `json:"lifting"`
}

func readJSON(data []byte) (*code.Code, error) {
	var f jsonFile
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&f); err != nil {
		return nil, err
	}
	if f.Version > 1 {
		return nil, errors.New("the file was written by a later release")
	}
	c, err := code.NewCoupled(code.Coupling{Partition: f.Partition, Lifting: f.Lifting, Z: f.Z, Replicas: f.Replicas, TailBiting: f.TailBiting})
	if err != nil {
		return nil, err
	}
	return c.WithName(f.Name).WithCommand(f.Command), nil
}

func writeJSON(c *code.Code) []byte {
	s, _ := c.Coupling()
	data, _ := json.Marshal(jsonFile{1, c.Name(), c.Command(), s.Z, s.Replicas, s.TailBiting, s.Partition, s.Lifting})
	return append(data, '\n')
}
