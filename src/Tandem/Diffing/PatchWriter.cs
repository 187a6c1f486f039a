using Tandem.Buffers;
using Tandem.Templates;

namespace Tandem.Diffing;

/// <summary>Writes the change from one tree to the next. Each method writes nothing, and returns false, if there is none.</summary>
internal readonly struct PatchWriter(PooledBuffer output, PatchNotes notes)
{
    private NodeWriter Nodes => new(output, notes);

    public bool WriteChange(Node? old, Node? now)
    {
        if (old == now)
        {
            return false;
        }

        switch (old, now)
        {
            case (TemplateNode before, TemplateNode after):
                return WriteChange(before.Template, after.Template);
            case (OwnerNode before, OwnerNode after) when before.Owner == after.Owner && before.Content.Shape == after.Content.Shape:
                return WriteChange(before.Content, after.Content);
            case (ListNode before, ListNode after):
                return WriteChange(before, after);
            case (SharedNode before, SharedNode after):
                return WriteChange(before, after);
            case (SharedNode before, _):
                return WriteChange(before.Content.Node, now);
            case (_, SharedNode after):
                return WriteChange(old, after.Content.Node);
            case (RawNode before, RawNode after) when before.Markup == after.Markup:
                return false;
            case (StreamNode before, StreamNode after):
                Nodes.WriteStream(after, clearFirst: before.Stream != after.Stream);
                return true;
            default:
                WriteReplacement(now);
                return true;
        }
    }

    private void WriteReplacement(Node? node)
    {
        switch (node)
        {
            case TemplateNode template:
                WriteReplacement(template.Template);
                break;
            case SharedNode shared:
                WriteReplacement(shared.Content.Node);
                break;
            default:
                Nodes.Write(node);
                break;
        }
    }

    private void WriteReplacement(in Template template)
    {
        output.Write("{\"t\":"u8);
        Nodes.Write(template);
        output.Write((byte)'}');
    }

    private bool WriteChange(in Template old, in Template now)
    {
        if (old.Shape != now.Shape)
        {
            WriteReplacement(now);
            return true;
        }

        var start = BeginSteps();
        for (var index = old.Values == now.Values ? now.Values.Length : 0; index < now.Values.Length; index++)
        {
            if (old.Values[index].SameAs(now.Values[index]))
            {
                continue;
            }

            if (now.Shape.Holes[index].Group is { } group)
            {
                for (index = group.First; index < group.First + group.Count; index++)
                {
                    BeginStep(index);
                    Nodes.WriteLeaf(now, index);
                }

                index--;
            }
            else
            {
                var step = BeginStep(index);
                EndStep(step, WriteHole(old, now, index));
            }
        }

        return EndSteps(start);
    }

    private bool WriteHole(in Template old, in Template now, int index)
    {
        var (before, after) = (old.Values[index].Node, now.Values[index].Node);
        if (after is null || now.Shape.Holes[index].Group is not null)
        {
            Nodes.WriteLeaf(now, index);
            return true;
        }

        var start = output.Length;
        if (before is null || (WriteChange(before, after) && now.Shape.Holes[index].Accumulates))
        {
            output.Length = start;
            WriteReplacement(after);
        }

        return output.Length > start;
    }

    private bool WriteChange(ListNode old, ListNode now)
    {
        var steps = BeginSteps();
        var (start, end) = now.CommonEnds(old);
        int[] sources = [];
        if (start + end != old.Rows.Length || start + end != now.Rows.Length)
        {
            sources = now.Match(old, start, end);
            if (sources.Contains(-1))
            {
                notes.CheckKeys(now);
            }

            new RowSteps(output, Nodes, start).Write(sources, old.Rows.Length - start - end, now.Rows);
        }

        var (oldRows, rows) = (old.Rows, now.Rows);
        for (var index = 0; index < rows.Length; index++)
        {
            if (index < start && rows.SharedRun(oldRows, index) is > 0 and var shared)
            {
                index = Math.Min(index + shared, start) - 1;
                continue;
            }

            var source = index < start ? index
                : index - start < sources.Length ? sources[index - start]
                : index + oldRows.Length - rows.Length;
            if (source >= 0 && !oldRows[source].SameAs(rows[index]))
            {
                var step = BeginStep(index);
                EndStep(step, WriteChange(oldRows[source], rows[index]));
            }
        }

        return EndSteps(steps);
    }

    private bool WriteChange(SharedNode old, SharedNode now)
    {
        if (now.ChangeFrom(old) is { } known)
        {
            output.Write(known.Json);
            Array.ForEach(known.Shapes, notes.Use);
            return known.Json.Length > 0;
        }

        var start = output.Length;
        var own = new PatchNotes();
        var changed = new PatchWriter(output, own).WriteChange(old.Content.Node, now.Content.Node);
        if (!own.HasStreams)
        {
            now.RememberChange(old, output.Span[start..].ToArray(), [.. own.Shapes]);
        }

        notes.Add(own);
        return changed;
    }

    private int BeginSteps()
    {
        output.Write((byte)'[');
        return output.Length - 1;
    }

    private bool EndSteps(int start)
    {
        var any = output.Length > start + 1;
        output.Write((byte)']');
        EndStep(start, any);
        return any;
    }

    private int BeginStep(int index)
    {
        var start = output.Length;
        output.WriteItem(index);
        output.Write((byte)',');
        return start;
    }

    private void EndStep(int start, bool keep)
    {
        if (!keep)
        {
            output.Length = start;
        }
    }
}
