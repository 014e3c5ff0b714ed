//! The JSON Schema of scenarios.

use schemars::Schema;
use schemars::generate::SchemaSettings;
use schemars::transform::RecursiveTransform;
use serde_json::Value;

use super::format::ScenarioSpec;

/// The schema, in draft 7, which editors know best.
pub fn schema() -> Value {
    let settings = SchemaSettings::draft07().with_transform(RecursiveTransform(tidy));
    settings.into_generator().into_root_schema_for::<ScenarioSpec>().to_value()
}

fn tidy(schema: &mut Schema) {
    if let Some(Value::String(description)) = schema.get_mut("description") {
        *description = description.replace('\n', " ");
    }
    // Rust's number types are no formats that a validator knows.
    if schema.get("format").is_some_and(Value::is_string) {
        schema.remove("format");
    }
}
