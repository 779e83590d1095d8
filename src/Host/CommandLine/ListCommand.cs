using System.CommandLine;
using System.Text.Json.Nodes;
using Faint.Host.Plugins;
using Faint.Host.Running;

namespace Faint.Host.CommandLine;

internal static class ListCommand
{
    public static System.CommandLine.Command Create(Session session)
    {
        var json = new Option<bool>("--json") { Description = "Print JSON." };
        var command = new System.CommandLine.Command("list", "Lists the plugins, and what each contributes.") { json };
        command.SetAction(parsed =>
        {
            if (!parsed.GetValue(json))
                return Listing.Print(session.Plugins, session.Terminal);
            JsonArray plugins = [.. session.Plugins.Plugins.Select(ToJson)];
            session.Terminal.Results.WriteLine(Json.Text(new JsonObject { ["version"] = Product.Version, ["plugins"] = plugins }));
            return 0;
        });
        return command;
    }

    private static JsonObject ToJson(Plugin plugin)
    {
        return new JsonObject
        {
            ["name"] = plugin.Name,
            ["version"] = plugin.Version,
            ["folder"] = plugin.Folder,
            ["error"] = plugin.Fault,
            ["filters"] = Items(ContributionKind.Filter),
            ["commands"] = Items(ContributionKind.Command),
            ["formats"] = Items(ContributionKind.Format),
        };

        JsonArray Items(ContributionKind kind) => [.. plugin.Contributions.Where(item => item.Kind == kind)
            .Select(item => new JsonObject { ["name"] = item.Name, ["description"] = item.Description })];
    }
}
